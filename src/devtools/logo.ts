/** A shield and a tick, on a grid of 24. */
export const LOGO_PATHS = [
  'M12 2.5l8 3v6c0 4.9-3.3 8.6-8 10-4.7-1.4-8-5.1-8-10v-6z',
  'M8.3 12l2.6 2.6 4.8-5.2',
]
