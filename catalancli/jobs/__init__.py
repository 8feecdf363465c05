"""A job from end to end: its estimate, its refusal, its run and its result."""
