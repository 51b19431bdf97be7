"""What a user gets: numbers, documents, exports and sentences."""
