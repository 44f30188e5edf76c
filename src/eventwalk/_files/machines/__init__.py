"""The formats of state machines. Each reader fills an outline."""
