# Writes values.tsv, which test_against_r.py holds pacflow to. In this folder: Rscript values.R
# Last run with R 4.2.2, lme4 1.1.31, lmerTest 3.1.3 and clubSandwich 0.5.8.
suppressMessages({library(lmerTest); library(clubSandwich); library(splines)})

all <- read.delim("data.tsv", colClasses = c(subject = "character", session = "character"))
everywhere <- c(
  "value ~ age + group + sex + (1 | subject)",
  "value ~ age * group + sex + (age | subject)",
  "value ~ age * group + (age || subject)",
  "value ~ ns(age, 3) + group + (1 | subject) + (1 | site)"
)
models <- list(
  infants = c(
    everywhere,
    "value ~ ns(age, df = 3) * group + site + (1 | subject)",
    "value ~ poly(age, 2) + scale(score) * sex + (age | subject) + (1 | site)",
    "log(value + 10) ~ bs(age, knots = c(1)) + I((score - 60)^2) + (1 | site/subject)",
    "value ~ 0 + group / log(age) + I(score > 70) + (log(age) | subject)",
    "value ~ age + score + (1 | subject) + (age | site)"
  ),
  small = c(everywhere, "value ~ age + site + (1 | subject)", "value ~ age + (1 | subject) + (1 | sex)"),
  sparse = c(everywhere, "value ~ (age + group + sex)^2 + site + (1 | subject)"),
  conditions = c(
    everywhere,
    "value ~ condition * group + age + (condition | subject)",
    "value ~ condition * age + (1 | subject) + (1 | subject:session)"
  )
)

rows <- list()
for (name in names(models)) for (formula in models[[name]]) {
  data <- all[all$data == name, ]
  control <- lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10), check.nobs.vs.nRE = "ignore", check.scaleX = "ignore")
  fit <- suppressMessages(lmer(as.formula(formula), data, control = control))
  coefs <- coef(summary(fit))
  found <- data.frame(
    term = rownames(coefs), estimate = coefs[, 1], se = coefs[, 2], df = coefs[, 3], p = coefs[, 5],
    se_robust = NA, df_robust = NA, p_joint_robust = NA
  )
  # clubSandwich needs every random effect to lie within its clusters, which are the children here.
  clustered <- identical(names(fit@flist), "subject")
  if (clustered) {
    cr2 <- vcovCR(fit, type = "CR2")
    robust <- coef_test(fit, cr2, test = "Satterthwaite")
    found$se_robust <- robust$SE
    found$df_robust <- robust$df_Satt
  }
  assign <- attr(model.matrix(fit), "assign")
  for (term in unique(assign[duplicated(assign)])) {
    weights <- diag(length(assign))[assign == term, ]
    joint <- contest(fit, weights)
    found[nrow(found) + 1, ] <- list(
      attr(terms(fit), "term.labels")[term], NA, NA, joint$DenDF, joint$`Pr(>F)`, NA, NA,
      if (clustered) Wald_test(fit, weights, cr2, test = "HTZ")$p_val else NA
    )
  }
  rows[[length(rows) + 1]] <- cbind(data = name, formula, singular = isSingular(fit), sigma = sigma(fit), found)
}
table <- do.call(rbind, rows)
numbers <- sapply(table, is.numeric)
table[numbers] <- signif(table[numbers], 7)
write.table(table, "values.tsv", sep = "\t", quote = FALSE, row.names = FALSE)
