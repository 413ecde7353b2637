"""Each module here has an `ACT`, which the demo plays if a market runs its kind of process."""
