type: object
required: [shipId, heading, thrust, engine]
properties:
  shipId: { type: string }
  heading: { $ref: Heading.yaml }
  thrust:
    description: Kilonewtons, up to the engine's rating.
    type: number
    minimum: 0
    maximum: { $data: 1/engine/rating }
  engine: { $ref: Engine.yaml }
