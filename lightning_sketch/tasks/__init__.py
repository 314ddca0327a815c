"""The ground task: its numbered atoms, its actions, their successors and its relaxation."""
