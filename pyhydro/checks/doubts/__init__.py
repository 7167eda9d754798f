"""Whether an answer makes sense. `review` runs the doubts of the other files."""
