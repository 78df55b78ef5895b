"""Why a conflict has no timetable, worked out by sums that a planner can repeat.

A leg is one arc, or a train's consecutive runs and stops. A tie is a leg that is no part of a train's journey, such as
a transfer or a headway. A junction is an event at which more than two legs meet, and a route is a chain of legs between
junctions. A gap is the time from one event to another. A lemma says which gaps several routes allow together.

With choices of track, an occupant is a train that takes one, and a timing is the gaps that some legs allow.
"""
