# Temporal needs this file. Its defaults suit Tradehall.
{}
