"""What `help()` says of keywords and topics, and where it points for modules."""
