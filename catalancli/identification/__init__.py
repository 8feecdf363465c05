"""From digits to the simplest expression that has them. The method is in docs/identify.md."""
