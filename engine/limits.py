"""The largest input accepted. Each limit stands well above a large city's needs."""

MAX_TRIPS = 200_000
MAX_PLACES = 3_000
MAX_CLOCK_SECONDS = 72 * 3600
MAX_MINUTES = 10_000
MAX_OCCUPANCY = 10.0
MAX_COST_PER_MINUTE = 1_000
MAX_COST = 1_000_000_000
MAX_FILE_BYTES = 500 * 2**20
MAX_UNPACKED_BYTES = 4 * 2**30
