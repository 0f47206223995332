"""The sequence model: which batches each line pumps. Its optimum is a bound."""
