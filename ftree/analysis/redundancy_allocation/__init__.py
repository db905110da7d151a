"""Which spares to add: the choices, the searches among them, and what the plan buys."""
