"""What staff can do in any market: suspend something, or correct an entry."""
