"""Each module adds the crowd of one mechanism."""
