"""The live dashboard: `live` keeps it on screen, `frame` lays it out, the rest are its panels."""
