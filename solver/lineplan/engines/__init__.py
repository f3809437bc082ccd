"""Every call to CBC and HiGHS."""
