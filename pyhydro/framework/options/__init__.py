"""What a face lets its user choose. Nothing heavy is imported here, so help comes at once."""
