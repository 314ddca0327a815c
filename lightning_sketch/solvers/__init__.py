"""The workers that find a first plan. One may take a guide, and knows nothing of networks."""
