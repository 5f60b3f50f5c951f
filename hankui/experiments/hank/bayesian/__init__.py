"""The posterior of the linear HANK model, and the bands that it puts on other commands' answers."""
