"""The systems whose solutions give a catalytic or an algebraic equation."""
