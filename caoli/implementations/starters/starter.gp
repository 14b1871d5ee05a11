\\ Cao-Li and its attack. The scheme is broken: it must protect nothing.
\\
\\ Fill in any of the operations, then run: caoli verify --against-command "gp -q -f THIS_FILE"
\\ Returning DECLINE declines that input. Lists are row vectors, and matrices are GP's own.
\\ GP keeps the name `primes` for itself, so here they are p.

\\ The default stack is too small for the larger keys. Let it grow, quietly.
default(debugmem, 0);
default(parisizemax, 2^30);

DECLINE = "decline";

\\ [lambda_i], where lambda_i = m_i' m_i: m_i is the product of the other primes,
\\ and 0 < m_i' < p_i is its inverse modulo p_i.
lambdas(p) = DECLINE;

\\ The floor of the least sqrt(p_i / (i(i+1)d)).
bound(p, d) = DECLINE;

\\ B = P~ * Lambda * P, where P = P1 * P2.
public_key(p, P1, P2) = DECLINE;

\\ y = x * B * x~.
encrypt(B, x) = DECLINE;

\\ The x that encrypts to y.
decrypt(p, P1, P2, y) = DECLINE;

\\ [lambdas, P].
algorithm_a(B) = DECLINE;

\\ [d_i], where d_i = gcd(lambda_1, ..., lambda_i - 1, ..., lambda_n), for n >= 2.
gcds(lam) = DECLINE;

\\ [p, P], for n >= 2. This is more than the paper does: d_i / p_i may be up to n - 1.
recover(B) = DECLINE;

\\ A random [p, P1, P2]. It is checked only with --keygen.
keygen(n, bits, d) = DECLINE;

\\ The glue: one JSON request a line, with integers as strings. Nothing below needs changing.

\\ Split at the quotes, a request has its operation in piece 4, and its arguments from piece 8 on.
glue_arguments(pieces) = {
  my(text = vector(#pieces - 7, i,
    my(piece = pieces[i + 7]);
    if(i % 2 == 0, strjoin([c | c <- Vec(piece), c == "[" || c == "]" || c == ","]),
      Vecsmall(piece)[1] <= 57, piece, "")));
  [if(type(a) == "t_VEC" && type(a[1]) == "t_VEC", matconcat(a~), a)
    | a <- eval(Str("[", strjoin(text), "]"))];
}

glue_quoted(text) = {
  Str("\"", strchr([if(c < 32 || c == 34 || c == 92, 32, c) | c <- Vec(Vecsmall(text))]), "\"");
}

glue_json(value) = {
  my(kind = type(value));
  if(kind == "t_INT", return(Str("\"", value, "\"")));
  if(kind == "t_MAT", return(glue_json(vector(matsize(value)[1], i, value[i, ]))));
  if(kind == "t_VEC" || kind == "t_COL" || kind == "t_VECSMALL" || kind == "t_LIST",
    return(Str("[", strjoin([glue_json(item) | item <- Vec(value)], ","), "]")));
  glue_quoted(Str(value));
}

glue_answer(line) = {
  my(pieces = strsplit(line, "\""), operation = eval(pieces[4]), result = DECLINE);
  if(type(operation) == "t_CLOSURE", result = call(operation, glue_arguments(pieces)));
  if(result === DECLINE, "{\"unsupported\": true}", Str("{\"result\": ", glue_json(result), "}"));
}

{
  my(requests = fileopen("/dev/stdin"), line);
  setrand(getwalltime());
  while(type(line = filereadstr(requests)) == "t_STR",
    print(iferr(glue_answer(line), problem, Str("{\"error\": ", glue_quoted(Str(problem)), "}"))));
}
quit();
