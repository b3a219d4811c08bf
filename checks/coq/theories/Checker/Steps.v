(** * The steps of a certificate, and that each is sound *)

From Repcut Require Export Checker.Naming Checker.Needs Checker.Paths Checker.Sums.
Local Open Scope Z_scope.

(** As in docs/certificates.md, but labels and sets count from 1. *)
Inductive step :=
  | Split (v : node) (i : label)
  | Open (v : node)
  | StoreFlow (slot : positive) (times : Z) (arcs : list arc)
  | Bound (slots : list Z)
  | Fails (numbers : list positive)
  | Assume (at_least : Z) (terms : form)
  | Needs (numbers : list positive) (pairs : list (node * node))
  | Path (start : node) (rest : list node)
  | Represent
  | Sum (facts : list (N * Z)) (flows : list (label * list arc)).

(** The cases that take the place of c; none if the step closes it. *)
Definition cases_after (S : setting) (slots : table flow) (c : case) (s : step) : option (list case) :=
  match s with
  | Split v i =>
      require (i <? unnamed c)%positive && negb (is_placed c v) && negb (is_barred c v i);
      Some [place v i c; bar v i c]
  | Open v =>
      require negb (is_placed c v) && forallb (is_barred c v) (labels_below (unnamed c));
      Some [place v (unnamed c) (name_parts_below (Pos.succ (unnamed c)) c)]
  | StoreFlow _ _ _ => Some [c]
  | Bound used => require bound_closes S slots c used; Some []
  | Fails numbers => let? _ := needed S c numbers [] in Some []
  | Assume at_least terms =>
      require only_named (unnamed c) terms;
      Some [learn (Fact 1 terms at_least) c; learn (Fact (-1) terms (1 - at_least)) c]
  | Needs numbers pairs => let? f := needed S c numbers pairs in Some [learn f c]
  | Path start rest => Some [learn (triangle_inequality start rest) c]
  | Represent => let? next := name_representatives S c in Some [next]
  | Sum used flows => require sum_closes S c used flows; Some []
  end.

Definition slots_after (S : setting) (slots : table flow) (s : step) : option (table flow) :=
  match s with
  | StoreFlow slot times arcs => let? f := read_flow (weights S) times arcs in Some (store slot f slots)
  | _ => Some slots
  end.

(** A node is in a part or is not. *)
Lemma split_sound S c v i :
  (i < unnamed c)%positive -> refuted S (place v i c) -> refuted S (bar v i c) -> refuted S c.
Proof.
  intros Hi Hplaced Hbarred part Hpart Hwithin. destruct (Pos.eq_dec (part v) i).
  - now apply (Hplaced part), within_place.
  - now apply (Hbarred part), within_bar.
Qed.

(** A node that is in no named part has a part that can take the next name. *)
Lemma open_sound S c v : (forall i, (i < unnamed c)%positive -> is_barred c v i = true) ->
  refuted S (place v (unnamed c) (name_parts_below (Pos.succ (unnamed c)) c)) -> refuted S c.
Proof.
  intros Hbarred Hnext part Hpart Hwithin.
  destruct (give_name part v (unnamed c)) as (part' & Hsame & Hnew & Hold).
  - apply Pos.le_nlt. now intros []%Hbarred%(barred_from _ _ Hwithin).
  - apply (Hnext part'); [now apply (same_parts_counterexample _ part)|].
    apply within_place; [|easy|cbn; lia].
    apply (within_renamed part part' (unnamed c)); (easy || lia).
Qed.

(** A form takes whole values, so it is at least L or at most L - 1. *)
Lemma assume_sound S c at_least form : only_named (unnamed c) form = true ->
  refuted S (learn (Fact 1 form at_least) c) -> refuted S (learn (Fact (-1) form (1 - at_least)) c) ->
  refuted S c.
Proof.
  intros Hnamed Habove Hbelow part Hpart Hwithin.
  destruct (Z_le_gt_dec at_least (value (unnamed c) part form)); [apply (Habove part)|apply (Hbelow part)];
    try apply within_learn; try easy; split; cbn [least sign terms]; (easy || lia).
Qed.

(** Each step reduces to its own lemma. *)
Lemma step_sound S slots c s next : well_formed S -> all_fit (weights S) slots ->
  cases_after S slots c s = Some next -> (forall c', In c' next -> refuted S c') -> refuted S c.
Proof.
  intros HS Hslots H Hnext. destruct s; cbn [cases_after] in H.
  - required H as Htest. injection H as <-. rewrite !andb_true_iff, Pos.ltb_lt in Htest.
    apply (split_sound S c v i); [easy|auto with datatypes..].
  - required H as Htest. injection H as <-.
    rewrite andb_true_iff, forallb_forall in Htest.
    apply (open_sound S c v); [|auto with datatypes]. intros i Hi.
    now apply Htest, in_labels_below.
  - injection H as <-. auto with datatypes.
  - required H as Htest. now apply bound_sound in Htest.
  - passed H as f Hf. now apply fails_sound in Hf.
  - required H as Htest. injection H as <-.
    apply (assume_sound S c at_least _ Htest); auto with datatypes.
  - passed H as f Hf. injection H as <-. intros part Hpart Hwithin.
    apply (Hnext _ (in_eq _ _) part Hpart), within_learn; eauto using needed_holds.
  - injection H as <-. intros part Hpart Hwithin.
    now apply (Hnext _ (in_eq _ _) part Hpart), within_learn, triangle_inequality_holds.
  - passed H as c' Hc'. injection H as <-. apply (represent_step_sound _ _ _ Hc').
    auto with datatypes.
  - required H as Htest. now apply sum_sound in Htest.
Qed.

(** Only [flow] changes a slot, and it stores a flow that fits. *)
Lemma slots_after_fit S slots s next : well_formed S -> all_fit (weights S) slots ->
  slots_after S slots s = Some next -> all_fit (weights S) next.
Proof.
  intros [HW _] Hslots H. destruct s; cbn in H; try (now injection H as <-).
  passed H as f Hf. injection H as <-.
  intros n g. rewrite lookup_store. destruct (n =? slot)%positive; [|apply Hslots].
  intros [= <-]. now apply read_flow_fits in Hf.
Qed.

(** ** Reading step by step *)

Record progress := Progress { open_cases : list case; stored : table flow }.

Definition beginning (S : setting) : progress := Progress [first_case (demand S) (sets S)] Empty.

Definition advance (S : setting) (now : progress) (s : step) : option progress :=
  match open_cases now with
  | [] => None
  | c :: waiting =>
      let? next := cases_after S (stored now) c s in
      let? slots := slots_after S (stored now) s in
      Some (Progress (next ++ waiting) slots)
  end.

Definition finished (now : progress) : bool := match open_cases now with [] => true | _ => false end.

(** At every point, refuting the open cases would refute the first. *)
Lemma steps_refute S steps final : well_formed S ->
  try_each (advance S) steps (beginning S) = Some final -> finished final = true ->
  refuted S (first_case (demand S) (sets S)).
Proof.
  intros HS H Hfinished.
  apply (try_each_keeps (fun now => all_fit (weights S) (stored now) /\
           ((forall c, In c (open_cases now) -> refuted S c) ->
    refuted S (first_case (demand S) (sets S))))) in H.
  - apply H. unfold finished in Hfinished. now destruct (open_cases final).
  - clear H. unfold advance. intros s now next H [Hslots Henough].
    destruct (open_cases now) as [|c waiting]; [easy|]. passed H as cases Hcases.
    passed H as slots Hstored.
    injection H as <-. split; [now apply slots_after_fit in Hstored|]. cbn.
    intros Hopen. apply Henough.
    intros c' [<-|Hwaiting]; [apply (step_sound _ _ _ _ _ HS Hslots Hcases)|]; auto with datatypes.
  - split; [easy|]. cbn. auto.
Qed.
