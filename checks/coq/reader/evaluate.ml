(* Run the definitions themselves. Each line of the input is [instance, [cut, ...]]. For each cut, a line of
   the output says whether it is feasible, and what it weighs. *)

open Json

let rec of_positive : Verified.positive -> Z.t = function
  | XH -> Z.one
  | XO rest -> Z.shift_left (of_positive rest) 1
  | XI rest -> Z.succ (Z.shift_left (of_positive rest) 1)

let of_q (x : Verified.q) =
  let numerator =
    match x.qnum with Z0 -> Z.zero | Zpos n -> of_positive n | Zneg n -> Z.neg (of_positive n)
  in
  Q.make numerator (of_positive x.qden)

let judge (problem : Problem.t) pairs =
  let cut = Verified.cut_of (Problem.cut problem pairs) in
  let weight = of_q (Verified.weight problem.instance.edges cut) in
  Printf.printf "%b %s\n" (Verified.is_feasible problem.instance cut) (Q.to_string weight)

let () =
  try
    while true do
      match list (parse (read_line ())) with
      | [ instance; cuts ] -> List.iter (judge (Problem.read instance)) (list cuts)
      | _ -> reject "a line must be an instance and its cuts"
    done
  with End_of_file -> ()
