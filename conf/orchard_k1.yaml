# A numeric domain, with the default settings
data: {root: data/orchard}
