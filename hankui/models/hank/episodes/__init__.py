"""What is asked of the model: a response to a shock, a run of surprises, a policy in a recession."""
