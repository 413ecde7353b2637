"""Each module here has an `app`, whose commands `tradehall` offers."""
