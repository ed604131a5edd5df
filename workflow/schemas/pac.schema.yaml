description: The coupling measures. See docs/methods.md.
type: object
additionalProperties: false
properties:
  phase:
    description: The slow rhythms.
    type: object
    additionalProperties: false
    properties:
      min: {description: "Lowest centre, in Hz.", type: number, exclusiveMinimum: 0, default: 2}
      max: {description: "Highest centre, in Hz.", type: number, exclusiveMinimum: 0, default: 20}
      step: {description: Hz between centres., type: number, exclusiveMinimum: 0, default: 2}
      width: {description: "Width of each band, in Hz.", type: number, minimum: 0.05, maximum: 40, default: 2}
  amplitude:
    description: The fast rhythms.
    type: object
    additionalProperties: false
    properties:
      min: {description: "Lowest centre, in Hz.", type: number, exclusiveMinimum: 0, default: 40}
      max: {description: "Highest centre, in Hz.", type: number, exclusiveMinimum: 0, default: 100}
      step: {description: Hz between centres., type: number, exclusiveMinimum: 0, default: 4}
      width:
        description: Width in Hz. `variable` runs from 2 Hz below the centre to one phase frequency above it.
        anyOf: [{type: number, minimum: 0.05}, {enum: [variable]}]
        default: 20
  surrogates:
    description: Number of surrogates. With `segments.use` all, MI's are recombined from four times as many shifted segments.
    type: integer
    minimum: 2
    maximum: 100000
    default: 200
  max_shift:
    description: Longest time shift of a surrogate, in seconds. null is the segment's length less 0.1 s.
    type: [number, "null"]
    minimum: 0.2
    default: null
  filtering:
    description: "`continuous` filters and then cuts; `segment` filters each segment alone, with zeros outside."
    enum: [continuous, segment]
    default: continuous
  mask_overlap:
    description: Mask pairs whose amplitude centre is less than 1.4 of its widths above the phase centre.
    type: boolean
    default: true
  estimators:
    description: Further measures beside MI.
    type: array
    items: {type: string}  # the choices are the files of coupling/measures/
    uniqueItems: true
    default: []
