# glmnet.R FOLDER ROWS COLUMNS NONZEROS ALPHA THRESHOLD: a 10-point path; prints seconds, writes FOLDER/x.
suppressMessages(library(glmnet))
given <- commandArgs(TRUE)
sizes <- as.numeric(given[-1])
m <- sizes[1]; n <- sizes[2]; nonzeros <- sizes[3]; alpha <- sizes[4]
read <- function(name, type, count) readBin(file.path(given[1], name), type, count)
b <- read("b", "double", m)
A <- if (nonzeros > 0) {
  new("dgCMatrix", x = read("values", "double", nonzeros), i = read("rows", "integer", nonzeros),
      p = read("pointers", "integer", n + 1), Dim = as.integer(c(m, n)))
} else matrix(read("values", "double", m * n), m, n)
path <- exp(seq(log(max(abs(crossprod(A, b))) / m), log(alpha), length.out = 10))
glmnet.control(fdev = 0, devmax = 1)
seconds <- system.time(
  fit <- glmnet(A, b, lambda = path, intercept = FALSE, standardize = FALSE, thresh = sizes[5], maxit = 1e8)
)[["elapsed"]]
writeBin(as.numeric(fit$beta[, ncol(fit$beta)]), file.path(given[1], "x"))
cat(seconds)
