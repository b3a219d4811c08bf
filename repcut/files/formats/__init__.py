"""A file for each format, whose reader returns a `Listing` or an `Instance`. `recognise` chooses."""
