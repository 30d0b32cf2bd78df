"""Learning the rules that hold in some data, to check other data against."""
