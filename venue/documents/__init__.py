"""What the exchange draws up for people to keep: certificates, agreements and extracts."""
