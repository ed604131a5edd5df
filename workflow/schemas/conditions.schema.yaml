description: >-
  For the resting presets: named parts of each visit, which are measured apart and compared. A condition has
  `start` (with `end`, `duration` or both), `during` or `where`, and may have `skip`. See docs/conditions.md.
type: object
default: {}
maxProperties: 20
propertyNames: {minLength: 1}
additionalProperties:
  type: object
  additionalProperties: false
  properties:
    start: {type: [array, string], items: {type: string, minLength: 1}, minItems: 1}
    end: {type: [array, string], items: {type: string, minLength: 1}, minItems: 1}
    during: {type: [array, string], items: {type: string, minLength: 1}, minItems: 1}
    duration: {type: number, exclusiveMinimum: 0}
    skip: {type: number, minimum: 0}
    where:
      type: object
      minProperties: 1
      additionalProperties: {type: [array, string], items: {type: string}, minItems: 1}
