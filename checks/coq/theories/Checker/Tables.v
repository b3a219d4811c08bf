(** * Tables keyed by binary numbers

    These are tries, like the standard library's [PositiveMap]. They add what the checker's speed and proofs
    rest on: an update in one pass that prunes, a merge that follows the shape, and sums over all entries. *)

From Coq Require Export ZArith.
From Repcut Require Export Base.Lists.
Local Open Scope Z_scope.

Inductive table (A : Type) := Empty | Branch (evens : table A) (here : option A) (odds : table A).
Arguments Empty {A}.
Arguments Branch {A}.

Definition or_else {A} (default : A) (entry : option A) : A :=
  match entry with Some a => a | None => default end.

Definition worth {A} (f : A -> Z) (entry : option A) : Z := match entry with Some a => f a | None => 0 end.

Section Tables.
  Context {A : Type}.
  Implicit Types (t : table A) (f g : positive -> A -> Z).

  Fixpoint lookup (key : positive) t {struct t} : option A :=
    match t, key with
    | Empty, _ => None
    | Branch evens _ _, xO rest => lookup rest evens
    | Branch _ here _, xH => here
    | Branch _ _ odds, xI rest => lookup rest odds
    end.

  Definition branch (evens : table A) here odds : table A :=
    match evens, here, odds with
    | Empty, None, Empty => Empty
    | _, _, _ => Branch evens here odds
    end.

  Fixpoint alter (key : positive) (change : option A -> option A) t : table A :=
    match key, t with
    | xO rest, Empty => branch (alter rest change Empty) None Empty
    | xH, Empty => branch Empty (change None) Empty
    | xI rest, Empty => branch Empty None (alter rest change Empty)
    | xO rest, Branch evens here odds => branch (alter rest change evens) here odds
    | xH, Branch evens here odds => branch evens (change here) odds
    | xI rest, Branch evens here odds => branch evens here (alter rest change odds)
    end.

  Definition store (key : positive) (a : A) : table A -> table A := alter key (fun _ => Some a).

  Fixpoint fold {S} (visit : positive -> A -> S -> S) t (state : S) : S :=
    match t with
    | Empty => state
    | Branch evens here odds =>
        let state := fold (fun key a s => visit (xO key) a s) evens state in
        let state := match here with Some a => visit xH a state | None => state end in
        fold (fun key a s => visit (xI key) a s) odds state
    end.

  Fixpoint total f t : Z :=
    match t with
    | Empty => 0
    | Branch evens here odds =>
        total (fun key a => f (xO key) a) evens + worth (f xH) here + total (fun key a => f (xI key) a) odds
    end.

  Definition highest f t (floor : Z) : Z := fold (fun key a best => Z.max best (f key a)) t floor.

  Definition every (test : positive -> A -> bool) t : bool := fold (fun key a ok => ok && test key a) t true.

  (** Pruning changes no entry. *)
  Lemma lookup_branch key evens here odds :
    lookup key (branch evens here odds) = lookup key (Branch evens here odds).
  Proof. now destruct evens, here, odds, key. Qed.

  (** An update changes its own key and no other. *)
  Lemma lookup_alter change key : forall other t,
    lookup other (alter key change t) = if (other =? key)%positive
    then change (lookup key t) else lookup other t.
  Proof.
    induction key; intros [] []; cbn [alter]; rewrite lookup_branch; cbn; now rewrite ?IHkey.
  Qed.

  Lemma lookup_store key a other t :
    lookup other (store key a t) = if (other =? key)%positive then Some a else lookup other t.
  Proof. apply lookup_alter. Qed.

  Lemma total_branch f evens here odds : total f (branch evens here odds) = total f (Branch evens here odds).
  Proof. now destruct evens, here, odds. Qed.

  (** So it changes a sum by the difference at that key. *)
  Lemma total_alter change key : forall f t,
    total f (alter key change t) =
    total f t + worth (f key) (change (lookup key t)) - worth (f key) (lookup key t).
  Proof.
    induction key; intros f []; cbn [alter]; rewrite total_branch; cbn; rewrite ?IHkey; cbn; unfold worth;
      lia.
  Qed.

  (** Sums compare, add and scale entry by entry. *)
  Lemma total_le t :
    forall f g, (forall key a, lookup key t = Some a -> f key a <= g key a) -> total f t <= total g t.
  Proof.
    induction t as [|evens IHevens here odds IHodds]; intros f g H; cbn; [easy|].
    repeat apply Z.add_le_mono.
    - apply IHevens. intros key. apply (H (xO key)).
    - destruct here; [now apply H|easy].
    - apply IHodds. intros key. apply (H (xI key)).
  Qed.

  Lemma total_ext t f g : (forall key a, lookup key t = Some a -> f key a = g key a) -> total f t = total g t.
  Proof. intros H. apply Z.le_antisymm; apply total_le; intros key a E%H; lia. Qed.

  Lemma total_linear c d t : forall f g,
    total (fun key a => c * f key a + d * g key a) t = c * total f t + d * total g t.
  Proof.
    induction t as [|evens IHevens here odds IHodds]; intros f g; cbn; [lia|].
    rewrite IHevens, IHodds. destruct here; cbn; lia.
  Qed.

  Lemma total_scale c f t : total (fun key a => c * f key a) t = c * total f t.
  Proof.
    rewrite (total_ext _ _ (fun key a => c * f key a + 0 * f key a)), total_linear; intros; lia.
  Qed.

  Lemma total_nonnegative f t : (forall key a, lookup key t = Some a -> 0 <= f key a) -> 0 <= total f t.
  Proof.
    intros H. rewrite <- (Z.mul_0_l (total f t)), <- total_scale. now apply total_le.
  Qed.

  (** What every visit keeps, the fold keeps; and so it ends with whatever one of the visits brings about. *)
  Lemma fold_keeps {S} (P : S -> Prop) t : forall visit state,
    (forall key a s, P s -> P (visit key a s)) -> P state -> P (fold visit t state).
  Proof. induction t as [|? ? [] ? ?]; cbn; auto 7. Qed.

  Lemma fold_reaches {S} (P : S -> Prop) a t : forall key visit state,
    (forall key a s, P s -> P (visit key a s)) -> lookup key t = Some a -> (forall s, P (visit key a s)) ->
    P (fold visit t state).
  Proof.
    induction t as [|evens IHevens here odds IHodds]; [easy|].
    intros [key|key|] visit state Hkeeps E Hnow; cbn in *.
    - eapply IHodds; eauto.
    - apply fold_keeps; [auto|]. destruct here; [apply Hkeeps|]; eapply IHevens; eauto.
    - subst here. apply fold_keeps; auto.
  Qed.

  (** A maximum is at least its floor, and at least each entry. *)
  Lemma highest_floor f t floor : floor <= highest f t floor.
  Proof. apply (fold_keeps (Z.le floor)); lia. Qed.

  Lemma highest_entry f t floor key a : lookup key t = Some a -> f key a <= highest f t floor.
  Proof. intros E. apply (fold_reaches (Z.le (f key a)) a t key); (easy || lia). Qed.

  (** One entry that fails the test would leave the answer false for good. *)
  Lemma every_entry test t key a : every test t = true -> lookup key t = Some a -> test key a = true.
  Proof.
    intros H E. revert H.
    apply (fold_reaches (fun ok => ok = true -> test key a = true) a t key); [|easy|].
    - intros ? ? ? ? [? _]%andb_true_iff. auto.
    - now intros ? [_ ?]%andb_true_iff.
  Qed.
End Tables.

(** Merge the entries of one table into another. *)
Fixpoint absorb {A B} (merge : A -> option B -> option B) (new : table A) (old : table B) : table B :=
  match new with
  | Empty => old
  | Branch evens here odds =>
      let onto old_evens old_here old_odds :=
        Branch (absorb merge evens old_evens)
               (match here with Some a => merge a old_here | None => old_here end)
               (absorb merge odds old_odds) in
      match old with
      | Empty => onto Empty None Empty
      | Branch old_evens old_here old_odds => onto old_evens old_here old_odds
      end
  end.

(** If each merge adds its entry's share, the whole merge adds the sum of the shares. *)
Lemma total_absorb {A B} (merge : A -> option B -> option B) new : forall old f share,
  (forall key a entry, worth (f key) (merge a entry) = worth (f key) entry + share key a) ->
  total f (absorb merge new old) = total f old + total share new.
Proof.
  induction new as [|evens IHevens here odds IHodds]; intros old f share H; cbn; [lia|].
  destruct old; cbn;
    rewrite (IHevens _ _ (fun key a => share (xO key) a)), (IHodds _ _ (fun key a => share (xI key) a))
    by auto;
    destruct here; rewrite ?H; cbn; lia.
Qed.

Fixpoint map_values {A B} (f : A -> B) (t : table A) : table B :=
  match t with
  | Empty => Empty
  | Branch evens here odds => Branch (map_values f evens) (option_map f here) (map_values f odds)
  end.

(** Mapping keeps the keys. *)
Lemma total_map_values {A B} (g : A -> B) t :
  forall f, total f (map_values g t) = total (fun key a => f key (g a)) t.
Proof.
  induction t as [|? IHevens here ? IHodds]; intros f; cbn; [easy|].
  rewrite IHevens, IHodds. now destruct here.
Qed.

(** A sum over one table is at most the sum over another that is at least as large at each key. *)
Lemma total_dominated {A B} (small : table A) : forall (large : table B) f g,
  (forall key b, lookup key large = Some b -> 0 <= g key b) ->
  (forall key a, lookup key small = Some a -> f key a <= worth (g key) (lookup key large)) ->
  total f small <= total g large.
Proof.
  induction small as [|evens IHevens here odds IHodds]; intros large f g Hlarge H;
    [now apply total_nonnegative|].
  destruct large as [|large_evens large_here large_odds].
  - change (total g Empty) with (0 * total f (Branch evens here odds)).
    rewrite <- total_scale. now apply total_le.
  - cbn. repeat apply Z.add_le_mono.
    + apply IHevens; intros key; [apply (Hlarge (xO key))|apply (H (xO key))].
    + destruct here; [now apply (H xH)|]. destruct large_here; [now apply Hlarge|easy].
    + apply IHodds; intros key; [apply (Hlarge (xI key))|apply (H (xI key))].
Qed.

(** ** Tables of integers, which hold no zeros *)

Definition amount (key : positive) (t : table Z) : Z := or_else 0 (lookup key t).

Definition add_at (key : positive) (z : Z) : table Z -> table Z :=
  alter key (fun entry => match or_else 0 entry + z with 0 => None | sum => Some sum end).

(** Dropping a zero changes neither an amount nor a sum. *)
Lemma amount_add_at key z other t :
  amount other (add_at key z t) = amount other t + z * Z.b2z (other =? key)%positive.
Proof.
  unfold amount, add_at. rewrite lookup_alter.
  destruct (Pos.eqb_spec other key) as [->|]; cbn; [|lia].
  destruct (_ + z) eqn:E; cbn; lia.
Qed.

Definition dot (x : positive -> Z) (t : table Z) : Z := total (fun key z => z * x key) t.

Lemma dot_add_at x key z t : dot x (add_at key z t) = dot x t + z * x key.
Proof.
  unfold dot, add_at. rewrite total_alter.
  transitivity (dot x t + (or_else 0 (lookup key t) + z) * x key - or_else 0 (lookup key t) * x key);
    [|unfold dot; lia].
  f_equal; [now destruct (_ + z)|now destruct (lookup key t)].
Qed.

(** ** Tables with two keys *)

Definition grid (A : Type) := table (table A).

Section Grids.
  Context {A : Type}.
  Implicit Types (t : grid A) (f g : positive -> positive -> A -> Z).

  Definition row u t : table A := or_else Empty (lookup u t).
  Definition lookup2 u v t : option A := lookup v (row u t).
  Definition alter2 u v change t : grid A :=
    alter u (fun entry => Some (alter v change (or_else Empty entry))) t.
  Definition total2 f t : Z := total (fun u => total (f u)) t.
  Definition fold2 {S} (visit : positive -> positive -> A -> S -> S) t : S -> S :=
    fold (fun u => fold (visit u)) t.
  Definition every2 test t : bool := every (fun u => every (test u)) t.

  (** Each lemma about tables carries over to grids, row by row. *)
  Lemma lookup2_rows u v t r a : lookup u t = Some r -> lookup v r = Some a -> lookup2 u v t = Some a.
  Proof. unfold lookup2, row. now intros ->. Qed.

  Lemma lookup2_alter2 u v change x y t : lookup2 x y (alter2 u v change t) =
    if ((x =? u) && (y =? v))%positive then change (lookup2 u v t) else lookup2 x y t.
  Proof.
    unfold lookup2, alter2, row. rewrite lookup_alter.
    destruct (Pos.eqb_spec x u) as [->|]; [apply lookup_alter|easy].
  Qed.

  Lemma total2_alter2 f u v change t : total2 f (alter2 u v change t) =
    total2 f t + worth (f u v) (change (lookup2 u v t)) - worth (f u v) (lookup2 u v t).
  Proof.
    unfold total2, alter2, lookup2, row. rewrite total_alter. cbn. rewrite total_alter.
    destruct (lookup u t); cbn; lia.
  Qed.

  Lemma total2_le t f g :
    (forall u v a, lookup2 u v t = Some a -> f u v a <= g u v a) -> total2 f t <= total2 g t.
  Proof.
    intros H. apply total_le. intros u r Hr. apply total_le. eauto using lookup2_rows.
  Qed.

  Lemma total2_ext t f g :
    (forall u v a, lookup2 u v t = Some a -> f u v a = g u v a) -> total2 f t = total2 g t.
  Proof. intros H. apply Z.le_antisymm; apply total2_le; intros u v a E%H; lia. Qed.

  Lemma total2_linear c d f g t :
    total2 (fun u v a => c * f u v a + d * g u v a) t = c * total2 f t + d * total2 g t.
  Proof.
    unfold total2. rewrite <- total_linear. apply total_ext. intros. apply total_linear.
  Qed.

  Lemma total2_scale c f t : total2 (fun u v a => c * f u v a) t = c * total2 f t.
  Proof.
    unfold total2. rewrite <- total_scale. apply total_ext. intros. apply total_scale.
  Qed.

  Lemma total2_nonnegative f t : (forall u v a, lookup2 u v t = Some a -> 0 <= f u v a) -> 0 <= total2 f t.
  Proof.
    intros H. rewrite <- (Z.mul_0_l (total2 f t)), <- total2_scale. now apply total2_le.
  Qed.

  Lemma every2_entry test t u v a : every2 test t = true -> lookup2 u v t = Some a -> test u v a = true.
  Proof.
    unfold lookup2, row. intros H. destruct (lookup u t) as [r|] eqn:E; [|easy].
    apply every_entry, (every_entry _ _ _ _ H E).
  Qed.
End Grids.

Arguments dot : simpl never.
Arguments total2 : simpl never.

Lemma total2_map_values {A B} (g : A -> B) (t : grid A) f :
  total2 f (map_values (map_values g) t) = total2 (fun u v a => f u v (g a)) t.
Proof.
  unfold total2. rewrite total_map_values. apply total_ext. intros.
  apply total_map_values.
Qed.

(** Some of the entries of a grid, none of them negative, add up to at most all of them. *)
Lemma total2_dominated {A B} (small : grid A) (large : grid B) (g : positive -> positive -> B -> Z) :
  (forall u v b, lookup2 u v large = Some b -> 0 <= g u v b) ->
  total2 (fun u v _ => worth (g u v) (lookup2 u v large)) small <= total2 g large.
Proof.
  intros H. apply total_dominated.
  - intros u r Hr. apply total_nonnegative. eauto using lookup2_rows.
  - intros u r _.
    transitivity (total (g u) (row u large)); [|unfold row; now destruct (lookup u large)].
    apply total_dominated; [apply H|easy].
Qed.

(** ** Loops over lists, which run in constant stack space *)

(** What every visit keeps, the loop keeps. *)
Lemma fold_left_keeps {A S} (P : S -> Prop) (visit : S -> A -> S) items : forall state,
  (forall x s, In x items -> P s -> P (visit s x)) -> P state -> P (fold_left visit items state).
Proof. induction items; cbn; auto 7. Qed.

(** A loop that stops at the first refusal. *)
Fixpoint try_each {A S} (visit : S -> A -> option S) (items : list A) (state : S) : option S :=
  match items with
  | [] => Some state
  | x :: rest => match visit state x with Some next => try_each visit rest next | None => None end
  end.

(** What every accepted visit keeps, an accepted loop keeps. *)
Lemma try_each_keeps {A S} (P : S -> Prop) (visit : S -> A -> option S) items :
  (forall x s next, visit s x = Some next -> P s -> P next) ->
  forall state final, try_each visit items state = Some final -> P state -> P final.
Proof.
  intros H. induction items as [|x items IH]; cbn; intros state final; [congruence|].
  destruct (visit state x) eqn:E; [eauto|easy].
Qed.

Notation "'require' test ; rest" := (if test then rest else None) (at level 200, test at level 100).
Notation "'let?' x := attempt 'in' rest" := (match attempt with Some x => rest | None => None end)
  (at level 200, x pattern).

(** Given that a chain of [require] and [let?] succeeded, name what each link says. *)
Tactic Notation "passed" hyp(H) "as" simple_intropattern(value) ident(name) :=
  match type of H with
  | match ?attempt with Some _ => _ | None => _ end = _ => destruct attempt as [value|] eqn:name;
    [|discriminate H]
  end.
Tactic Notation "required" hyp(H) "as" ident(name) :=
  match type of H with
  | (if ?test then _ else _) = _ => destruct test eqn:name; [|discriminate H]
  end.
