description: The segments that each recording's clean data is cut into.
type: object
additionalProperties: false
properties:
  length:
    description: Seconds.
    type: number
    minimum: 0.5
    maximum: 3600
    default: 2
  count:
    description: >-
      The number that values are on the scale of. A recording with fewer is excluded. null pools all, but MI then
      depends on length.
    type: [integer, "null"]
    minimum: 1
    maximum: 100000
    default: 30
  use:
    description: >-
      `all` uses every clean segment, and gives what draws of `count` would on average. `draw` is the papers' one
      random draw, which `as_published` chooses.
    enum: [all, draw]
    default: all
