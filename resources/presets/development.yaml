# Mariscal et al., eNeuro. The schema's defaults are this paper's.
config: {}
as_published:
  segments: {use: draw}
  cleaning: {method: happe, heartbeat: false, rejection: joint_probability}
  pac: {filtering: segment}
  stats: {permutations: 200}
