description: The segments that are drawn from each recording's clean data.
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
    description: How many. A recording with fewer is excluded. null takes all, but MI then depends on length.
    type: [integer, "null"]
    minimum: 1
    maximum: 100000
    default: 30
