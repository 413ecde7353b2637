"""After the trade: a certificate, an agreement, a window to sign each, and what becomes of the deposit."""
