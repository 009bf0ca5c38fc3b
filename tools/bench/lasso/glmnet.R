# glmnet.R FOLDER ROWS COLUMNS CORES INTERCEPT STANDARDIZE: the other half of glmnet.py. For each
# threshold on standard input it says that it has begun, and then how long it took.
suppressMessages(library(glmnet))
given <- commandArgs(TRUE)
facts <- as.integer(given[-1])
path <- function(name) file.path(given[1], name)
read <- function(name, type) readBin(path(name), type, file.size(path(name)) / ifelse(type == "double", 8, 4))
say <- function(words) {
  cat(words, "\n")
  flush(stdout())
}
A <- if (file.exists(path("pointers"))) {
  new("dgCMatrix", x = read("values", "double"), i = read("rows", "integer"),
      p = read("pointers", "integer"), Dim = facts[1:2])
} else matrix(read("values", "double"), facts[1], facts[2])
b <- read("b", "double")
glmnet.control(fdev = 0, devmax = 1)
say("loaded")

input <- file("stdin", "r")
while (length(threshold <- readLines(input, 1)) > 0) {
  alphas <- read("alphas", "double")
  folds <- read("folds", "integer")
  fit <- function(method, ...) {
    method(A, b, lambda = alphas, intercept = facts[4] == 1, standardize = facts[5] == 1,
           thresh = as.numeric(threshold), maxit = 1e8, ...)
  }
  if (length(folds) > 0) doMC::registerDoMC(facts[3])
  invisible(gc())
  say("begun")
  started <- Sys.time()
  model <- if (length(folds) > 0) fit(cv.glmnet, foldid = folds + 1, parallel = TRUE) else fit(glmnet)
  seconds <- as.numeric(Sys.time() - started, units = "secs")
  if (length(folds) > 0) {
    writeBin(as.numeric(model$cvm), path("errors"))
    x <- model$glmnet.fit$beta[, which.min(model$cvm)]
  } else x <- model$beta[, ncol(model$beta)]
  writeBin(as.numeric(x), path("x"))
  say(seconds)
}
