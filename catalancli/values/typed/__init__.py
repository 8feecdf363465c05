"""The number that a typed expression, such as `4*G/pi`, stands for."""
