"""A reader for each file format. `recognise` chooses among them."""
