"""Keep this plan: from the Sequence sheet to Current sequence, and from there to the backup."""
