(* Representatives for Single-to-Single. Not trusted: [checker_sound] holds for any guess whatever. *)

(* Match sets to components by augmenting paths. A set that finds none keeps its first member. *)
let by_matching sets component =
  let sets = Array.of_list sets in
  let chosen = Array.map List.hd sets and holder = Hashtbl.create 16 in
  let rec settle asked i =
    let take v =
      let part = component v in
      (not (Hashtbl.mem asked part))
      && (Hashtbl.add asked part ();
          Option.fold ~none:true ~some:(settle asked) (Hashtbl.find_opt holder part))
      && (Hashtbl.replace holder part i;
          chosen.(i) <- v;
          true)
    in
    List.exists take sets.(i)
  in
  Array.iteri (fun i _ -> ignore (settle (Hashtbl.create 16) i)) sets;
  Array.to_list chosen

let chooser (problem : Problem.t) result : Verified.chooser =
 fun component ->
  match (problem.instance.variant, Json.optional "representatives" result) with
  | SingleToSingle, Some given -> Json.map problem.node (Json.list given)
  | SingleToSingle, None -> by_matching problem.instance.candidates component
  | _ -> []
