"""The runs behind the figures on the accuracy and speed pages."""
