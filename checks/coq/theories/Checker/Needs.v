(** * The steps [needs] and [fails]: demands that cannot be met while some pairs stay together *)

From Repcut Require Export Checker.Merging Checker.Cases.

(** The sets with these distinct numbers. *)
Definition chosen_sets (S : setting) (numbers : list positive) : option (list (list node)) :=
  require (length numbers <=? length (distinct_values numbers)) &&
          forallb (fun i => is_some (lookup i (sets_by_number S))) numbers;
  Some (map (fun i => or_else [] (lookup i (sets_by_number S))) numbers).

(** The finest partition of a case: a placed node is in its part, and any other is alone. *)
Definition finest (c : case) (v : node) : positive :=
  match lookup v (placed c) with Some i => xO i | None => xI v end.

Definition merged (c : case) (pairs : list (node * node)) : partition :=
  let m := fold_left (fun m '(u, v) => merge (finest c u) (finest c v) m) pairs singletons in
  fun v => leader m (finest c v).

(** How many more parts the sets need at least, or 0 if this test sees nothing missing. *)
Definition shortfall (P : problem) (family : list (list node)) (part : partition) : nat :=
  match P with
  | SingleToSingle => length family - length (met part (flat_map (fun T => T) family))
  | _ => if plainly_met part P family then 0 else 1
  end.

Definition pairs_apart (pairs : list (node * node)) : form := map (fun '(u, v) => (Apart u v, 1%Z)) pairs.

Definition needed (S : setting) (c : case) (numbers : list positive) (pairs : list (node * node)) :
  option fact :=
  let? family := chosen_sets S numbers in
  let missing := shortfall (demand S) family (merged c pairs) in
  require 0 <? missing;
  Some (Fact 1 (pairs_apart pairs) (Z.of_nat missing)).

(** Dropping sets never breaks a demand. Lifted Cut is left out, as its colours go by the sets' positions. *)
Lemma demands_of_fewer P all together (indices : list nat) :
  (forall lists, P <> LiftedCut lists) -> NoDup indices -> (forall i, In i indices -> i < length all) ->
  demands P all together -> demands P (map (fun i => nth i all []) indices) together.
Proof.
  intros HP Hdistinct Hbelow. set (at_ i := nth i indices 0).
  set (fewer := map _ indices).
  assert (Hnth : forall i, i < length fewer -> nth i fewer [] = nth (at_ i) all [] /\ at_ i < length all).
  { unfold fewer. rewrite map_length. intros i Hi.
    split; [now apply (nth_map_below (fun i => nth i all []))|].
    now apply Hbelow, nth_In. }
  assert (Hdiffer : forall i j, i < length fewer -> j < length fewer -> i <> j -> at_ i <> at_ j).
  { unfold fewer. rewrite map_length. intros i j Hi Hj Hij E.
    now apply Hij, (NoDup_nth indices 0). }
  assert (Hone : forall Q : nat -> list node -> Prop,
    (forall i, i < length all -> Q i (nth i all [])) -> forall i, i < length fewer ->
    Q (at_ i) (nth i fewer [])).
  { intros Q H i [-> ?]%Hnth. auto. }
  assert (Htwo : forall Q : nat -> nat -> list node -> list node -> Prop,
    (forall i j, i < length all -> j < length all -> i <> j -> Q i j (nth i all []) (nth j all [])) ->
    forall i j, i < length fewer -> j < length fewer -> i <> j ->
    Q (at_ i) (at_ j) (nth i fewer []) (nth j fewer [])).
  { intros Q H i j Hi Hj Hij. destruct (Hnth i Hi) as [-> ?], (Hnth j Hj) as [-> ?].
    auto. }
  clearbody fewer at_. destruct P; cbn; [| | | | | | | |now edestruct HP];
    try (intros (t & Ht & H); exists (fun i => t (at_ i)); split;
    [exact (Hone (fun i T => In (t i) T) Ht)|revert H]).
  - apply (Htwo (fun _ _ X Y => forall u v, In u X -> In v Y -> ~ together u v)).
  - apply (Htwo (fun i _ _ Y => forall v, In v Y -> ~ together (t i) v)).
  - apply (Htwo (fun i j _ _ => ~ together (t i) (t j))).
  - apply (Hone (fun j _ => ~ together s (t j))).
  - apply (Htwo (fun _ j X _ => exists u, In u X /\ ~ together u (t j))).
  - apply (Htwo (fun _ _ X Y => exists u v, In u X /\ In v Y /\ ~ together u v)).
  - apply (Htwo (fun _ _ X Y => exists u, In u X /\ forall v, In v Y -> ~ together u v)).
  - apply (Hone (fun _ X => exists u v, In u X /\ In v X /\ ~ together u v)).
Qed.

(** Distinct known numbers stand for distinct positions, so the chosen sets are some of the sets. *)
Lemma chosen_sets_demands S numbers family together :
  well_formed S -> (forall lists, demand S <> LiftedCut lists) -> chosen_sets S numbers = Some family ->
  demands (demand S) (sets S) together -> demands (demand S) family together.
Proof.
  unfold chosen_sets. intros [_ Htable] HP H Hdemands. required H as Hnumbers.
  injection H as <-.
  rewrite andb_true_iff, Nat.leb_le, many_values_spec, forallb_forall in Hnumbers.
  destruct Hnumbers as [Hdistinct Hknown]. set (index i := Pos.to_nat i - 1).
  assert (Hsets : forall i, In i numbers ->
            or_else [] (lookup i (sets_by_number S)) = nth (index i) (sets S) [] /\
    index i < length (sets S)).
  { intros i Hi%Hknown. destruct (lookup i _) as [T|] eqn:E; [|easy].
    apply Htable in E as (n & -> & ? & ->).
    now replace (index _) with n by (unfold index; lia). }
  rewrite (map_ext_in _ (fun i => nth (index i) (sets S) [])), <- (map_map index (fun n => nth n _ _))
    by apply Hsets.
  apply demands_of_fewer; [easy| | |easy].
  - apply NoDup_map_injective; [easy|]. unfold index. lia.
  - intros ? (i & <- & Hi)%in_map_iff. now apply Hsets.
Qed.

(** Joining the parts of the pairs loses at most one part for each pair that is apart. *)
Lemma join_pairs k (part : partition) pairs : exists (join : positive -> positive) (lost : list positive),
  (forall u v, In (u, v) pairs -> join (part u) = join (part v)) /\
  (forall p, ~ In p lost -> join p = p) /\
  Z.of_nat (length lost) = value k part (pairs_apart pairs).
Proof.
  induction pairs as [|[u v] pairs (join & lost & Hjoins & Hkeeps & Hcount)]; [now exists (fun p => p), []|].
  cbn [pairs_apart map value truth]. fold (pairs_apart pairs).
  destruct (apart_spec part u v) as [[E ->]|[_ ->]].
  - exists join, lost. repeat split; [|easy..].
    intros x y [[= <- <-]|]; [congruence|auto].
  - exists (fun p => if (join p =? join (part u))%positive then join (part v) else join p),
      (join (part u) :: lost).
    repeat split; [| |cbn [length]; lia].
    + intros x y [[= <- <-]| ->%Hjoins]; [|easy]. rewrite Pos.eqb_refl.
      now destruct (_ =? _)%positive.
    + intros p [Hp Hlost]%not_in_cons. rewrite (Hkeeps p Hlost).
      now apply Pos.eqb_neq in Hp as ->.
Qed.

(** So, but for the lost parts, a partition of the case is an image of the merged one. *)
Lemma image_of_merged c part pairs :
  within c part -> exists (image : positive -> positive) (lost : list positive),
  (forall v, ~ In (part v) lost -> image (merged c pairs v) = part v) /\
  Z.of_nat (length lost) = value (unnamed c) part (pairs_apart pairs).
Proof.
  intros Hwithin.
  destruct (join_pairs (unnamed c) part pairs) as (join & lost & Hjoins & Hkeeps & Hcount).
  set (image x := join match x with xO i => i | xI v => part v | xH => xH end).
  assert (Hfinest : forall v, image (finest c v) = join (part v)).
  { intros v. unfold finest. destruct (lookup v _) eqn:E; [|easy].
    now apply (placed_in _ _ Hwithin) in E as [-> _]. }
  exists image, lost. split; [|easy]. intros v Hv. unfold merged.
  rewrite constant_on_leader, Hfinest; [auto|].
  apply fold_left_keeps; [|easy]. intros [x y] m Hxy. apply constant_on_merge.
  rewrite !Hfinest. auto.
Qed.

(** If no part is lost, the merged partition is finer and meets the demands too. In Single-to-Single each
    representative's part is lost, or is the image of a merged part that meets a set. *)
Lemma shortfall_is_lost P family (part coarse : partition) image lost :
  (forall v, ~ In (part v) lost -> image (coarse v) = part v) ->
  demands P family (same part) -> shortfall P family coarse <= length lost.
Proof.
  intros Himage Hdemands.
  assert (Hplain : plain P -> (if plainly_met coarse P family then 0 else 1) <= length lost).
  { intros HP. destruct lost; [|destruct plainly_met; cbn; lia].
    rewrite (proj2 (plainly_met_spec _ _ _ HP)); [easy|]. revert Hdemands.
    apply demands_finer.
    unfold same. intros u v E. rewrite <- !Himage by easy. now rewrite E. }
  destruct P; try (now apply Hplain); [|cbn; lia].
  destruct Hdemands as (t & Ht & Hapart%parts_of_representatives).
  apply (NoDup_incl_length (l' := lost ++ map image (met coarse (flat_map (fun T => T) family)))) in Hapart.
  - rewrite app_length, !map_length, seq_length in Hapart. cbn. lia.
  - rewrite map_map. intros ? (i & <- & Hi%in_range)%in_map_iff. apply in_or_app.
    destruct (in_dec Pos.eq_dec (part (t i)) lost) as [|<-%Himage]; [now left|right].
    apply in_map, in_met. exists (t i). rewrite in_flat_map. split; eauto using nth_In.
Qed.

(** The shortfall is at most the lost parts, which are as many as the pairs that are apart. *)
Lemma needed_holds S c numbers pairs f part :
  well_formed S -> counterexample S part -> within c part -> needed S c numbers pairs = Some f ->
  holds (unnamed c) part f.
Proof.
  unfold needed. intros HS [Hdemands _] Hwithin H. passed H as family Hfamily.
  required H as Hmissing. injection H as <-.
  split; cbn [terms least sign].
  - apply forallb_forall. now intros ? ([u v] & <- & _)%in_map_iff.
  - destruct (image_of_merged c part pairs Hwithin) as (image & lost & Himage & <-).
    eapply chosen_sets_demands in Hdemands; [|easy| |exact Hfamily];
      [|intros lists E; now rewrite E in Hmissing].
    pose proof (shortfall_is_lost _ _ _ _ _ _ Himage Hdemands). lia.
Qed.

(** [fails] is [needs] with no pairs, whose fact reads 0 >= 1 or worse. *)
Lemma fails_sound S c numbers f : well_formed S -> needed S c numbers [] = Some f -> refuted S c.
Proof.
  intros HS H part Hpart Hwithin.
  destruct (needed_holds _ _ _ _ _ _ HS Hpart Hwithin H) as [_ Hf].
  unfold needed in H. passed H as family Hfamily. required H as Hmissing.
  injection H as <-.
  apply Nat.ltb_lt in Hmissing. cbn [least sign terms pairs_apart map value] in Hf. lia.
Qed.
