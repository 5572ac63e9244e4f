description: Degrees clockwise from north.
type: number
minimum: 0
exclusiveMaximum: 360
