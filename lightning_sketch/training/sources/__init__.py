"""Where training states come from: enumerated problems, focused ones, failures and plans."""
