# Peck et al., the ABC-CT cohort.
config:
  segments: {length: 10, count: 6}
  pac:
    amplitude: {min: 20, width: variable}
as_published:
  segments: {use: draw}
  cleaning: {method: happe, heartbeat: false, rejection: amplitude}
  pac: {mask_overlap: false, max_shift: 1.9}
