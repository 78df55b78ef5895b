"""Mixed-integer programs of a periodic network, and the methods that solve them with HiGHS."""
