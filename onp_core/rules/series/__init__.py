"""Rules whose occasions come from the clock: routines that lapse, and streams that fall silent."""
