"""From a method's declaration and a caller's arguments to a lazy, labelled Dataset."""
