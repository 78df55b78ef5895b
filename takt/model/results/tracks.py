"""The tracks of a result's timetable."""

from takt.model.track_choice import platforms_of, section_tracks_of


class TracksOfTimetable:
    """For a result with a `timetable`. Both mappings are empty without one, or if no train has a choice."""

    timetable: dict[str, int] | None

    @property
    def platforms(self) -> dict[str, str]:
        """By event id, the track that its train holds in a station whose tracks are limited."""
        return platforms_of(self.timetable)

    @property
    def section_tracks(self) -> dict[str, str]:
        """By the id of a departure, the track on which its train enters a section with three or more."""
        return section_tracks_of(self.timetable)
