"""The web console. It gets and sends everything through the API's own routes, with the visitor's key."""
