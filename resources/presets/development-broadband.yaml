# Mariscal et al., preprint.
config:
  pac:
    amplitude: {min: 20}
as_published:
  segments: {use: draw}
  cleaning: {method: happe, heartbeat: false, rejection: mask}
  pac: {filtering: segment, mask_overlap: false}
  stats: {permutations: 200}
