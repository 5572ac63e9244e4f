type: object
required: [rating]
properties:
  rating:
    description: The most thrust that the engine gives, in kilonewtons.
    type: number
    exclusiveMinimum: 0
