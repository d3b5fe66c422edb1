"""Pictures, as bqplot marks that are made once and then updated."""
