type: object
required: [id, name, heading, velocity, coordinates, engine]
properties:
  id: { type: string }
  name: { type: string, minLength: 1 }
  heading: { $ref: Heading.yaml }
  velocity:
    description: Knots.
    type: number
    minimum: 0
  coordinates:
    description: Nautical miles east and north of the harbour.
    type: array
    prefixItems: [{ type: number }, { type: number }]
    minItems: 2
    items: false
  engine: { $ref: Engine.yaml }
