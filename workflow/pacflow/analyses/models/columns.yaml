models.model: The model's name in stats.models.
models.term: >-
  The coefficient, named as typed. group[A] is level A less the reference level, and a:b an interaction. A term
  of several coefficients also has a row without brackets, which tests them all at once.
models.estimate: The coefficient, in units of the formula's left side per unit of the term.
models.p_adjusted: >-
  The larger of p and p_robust, corrected by Holm's method over the term's coefficients, regions and band pairs,
  within each model and measure. Judge findings by this.
models.group: The group that the coefficient is about, if any.
models.converged: Whether the search reached a maximum of the likelihood. If not, the note says why.
singular: Whether a random effect's variance is estimated as zero, or a correlation as 1 or -1.
predictor: The column that is varied. The others keep each recording's values, and the predictions are averaged.
model_effects.x: The predictor's value, if it is a quantity.
model_effects.level: The predictor's value, if it is a category.
model_effects.by: The first column that the predictor interacts with.
model_effects.by_level: That column's value; its lower or upper quartile if it is a quantity.
model_effects.estimate: The mean that the fixed effects predict.
random: The random term, or the residual.
model_variances.term: The random effect, or two whose correlation is given.
model_variances.sd: The standard deviation of the random effect or of the residual.
model_variances.correlation: The correlation between two random effects.
model_residuals.fitted: The model's value for the recording, with its random effects.
model_residuals.residual: The recording's value less the fitted one.
