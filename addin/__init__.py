"""What the user touches: the actions, the command line and the Excel add-in."""
