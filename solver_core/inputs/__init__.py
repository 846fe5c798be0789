"""From the planner's tables to checked data, with every problem and its place."""
