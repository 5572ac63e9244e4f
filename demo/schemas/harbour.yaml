openapi: 3.1.0
info: { title: Harbour office, version: '1' }
servers:
  - url: /api/{release}
    variables:
      release: { default: current, enum: [current, next] }
paths:
  /arrivals.json:
    get:
      responses:
        '200':
          description: The ships that are expected today.
          content:
            application/json:
              schema:
                type: array
                items: { $ref: '#/components/schemas/Arrival' }
components:
  schemas:
    Arrival:
      type: object
      required: [id, name, berth, cargo]
      properties:
        id: { type: string }
        name: { type: string }
        berth: { type: string }
        cargo: { description: Tonnes., type: number }
