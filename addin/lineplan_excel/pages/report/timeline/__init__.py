"""The Timeline sheet: a lane for each work centre on one time axis, drawn in narrow cells."""
