"""Building, installing and checking Backhaul.xlam."""
