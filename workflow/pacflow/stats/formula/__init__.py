"""Model formulas as R's lme4 writes them, from text to design matrices. No part of one is run as code."""
