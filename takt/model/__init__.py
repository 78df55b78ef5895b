"""What a planner has and gets: network, railway, plan and results. It imports no other package of takt."""
